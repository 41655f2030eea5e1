# yaml-language-server: $schema=../docs/campaign.schema.json
# Follow mine tailings that a current carries along a fjord, after Berget et al. (2023).
name: tailings
area:
  boundary:
    - { lat: 62.8300, lon: 7.1000 }
    - { lat: 62.8300, lon: 7.1295 }
    - { lat: 62.8372, lon: 7.1295 }
    - { lat: 62.8372, lon: 7.1000 }
  spacing: 60
  depths: [20]
fields:
  turbidity:
    model: advection
    likelihood: lognormal
    floor: 0.01
    prior:
      plume:
        {
          mouth: { lat: 62.8336, lon: 7.1040 },
          bearing: 90,
          length: 600,
          width: 350,
          thickness: 100,
          source: 8,
          ambient: 1,
        }
    covariance: auto
    noise: 0.5
    advection: { currents: { east: 0.03, north: 0 }, diffusion: 0.1 }
vehicles:
  - name: auv-1
    speed: 0.67 # 200 m, and so one reading, every five minutes
    start: { lat: 62.8336, lon: 7.1100 }
    end: start
    budget: { time: 21600 }
    surfaceEvery: 1800
    control: auto
    strategy: { name: ring, criterion: hotspot }
simulation:
  truth:
    turbidity:
      covariance: { kernel: matern32, sd: 0.77, range: { lateral: 474, time: 43200 } }
study:
  sampleEvery: 300
  strategies:
    ring: { name: ring, criterion: hotspot }
    ring-variance: { name: ring, criterion: variance }
    lawnmower: { name: lawnmower }
