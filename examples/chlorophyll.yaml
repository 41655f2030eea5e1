# yaml-language-server: $schema=../docs/campaign.schema.json
# Find chlorophyll hotspots in 4 km × 4 km × 75 m, after Olaisen's paper B.
name: chlorophyll
area:
  boundary:
    - { lat: 63.8000, lon: 8.6000 }
    - { lat: 63.8000, lon: 8.6812 }
    - { lat: 63.8359, lon: 8.6812 }
    - { lat: 63.8359, lon: 8.6000 }
  spacing: 200
  depths: [0, 10, 20, 30, 40, 50, 60, 75]
fields:
  chlorophyll:
    model: points
    likelihood: lognormal
    floor: 0.01
    prior:
      profile:
        [
          { depth: 0, value: 0.5 },
          { depth: 20, value: 4 },
          { depth: 45, value: 0.5 },
          { depth: 75, value: 0.1 },
        ]
    covariance: auto
    noise: 0.2
vehicles:
  - name: auv-1
    speed: 1
    start: { lat: 63.8050, lon: 8.6100 }
    end: start
    budget: { time: 14400 }
    maxPitch: 13
    surfaceEvery: 1200
    control: auto
    strategy: { name: dive, criterion: ei }
simulation:
  truth:
    chlorophyll:
      covariance:
        { kernel: matern32, separable: true, sd: 1, range: { lateral: 1898, depth: 38, time: 43100 } }
study:
  sampleEvery: 30
  strategies:
    ei: { name: dive, criterion: ei }
    poi: { name: dive, criterion: poi }
    mean: { name: dive, criterion: mean }
    variance: { name: dive, criterion: variance }
    lawnmower: { name: lawnmower }
