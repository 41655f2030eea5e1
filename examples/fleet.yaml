# yaml-language-server: $schema=../docs/campaign.schema.json
# Every kind of link. Rehearse it with: halocline up examples/fleet.yaml --simulate --speed 10
name: mixed-fleet
description: Two diving AUVs map a plume while a boat sounds the seabed.
area:
  boundary:
    - { lat: 63.4500, lon: 10.3000 }
    - { lat: 63.4500, lon: 10.3300 }
    - { lat: 63.4620, lon: 10.3300 }
    - { lat: 63.4620, lon: 10.3000 }
  spacing: 50
  depths: [1, 2, 3]
fields:
  salinity:
    prior:
      plume:
        {
          mouth: { lat: 63.4490, lon: 10.3140 },
          bearing: 0,
          length: 750,
          width: 700,
          thickness: 4,
          source: 20,
          ambient: 32,
        }
    covariance: { sd: 1.5, range: { lateral: 600, depth: 6 } }
    noise: 0.3
    threshold: 28
  bathymetry:
    unit: m
    prior: 40
    covariance: { sd: 8, range: { lateral: 900 } }
    noise: 0.5
vehicles:
  - name: auv-1 # Steered from the shore, by 4G at the surface or else by satellite.
    speed: 1.5
    start: { lat: 63.4520, lon: 10.3060 }
    sensors: [salinity]
    budget: { distance: 12000 }
    control: auto
    links:
      - { type: imc-tcp, host: 127.0.0.1, port: 6006 }
      - { type: iridium, imei: '000000000000001', imcId: 30 }
  - name: auv-2 # Steered by its onboard agent, which also brings back what it measures under water.
    speed: 1.5
    start: { lat: 63.4520, lon: 10.3240 }
    budget: { distance: 12000 }
    sensors: [salinity]
    surfaceEvery: 600
    control: auto
    links:
      - { type: onboard }
      - { type: iridium, imei: '000000000000002', imcId: 31 }
  - name: boat
    kind: asv
    sensors: [bathymetry]
    speed: 2
    budget: { distance: 12000 }
    control: auto
    link: { type: mavlink, host: 127.0.0.1, port: 14550 }
    strategy: { name: lawnmower, field: bathymetry }
fleet:
  separation: 50
simulation:
  radio: surface
