# yaml-language-server: $schema=../docs/campaign.schema.json
# The demo, with most kinds of link. The plume is not where the forecast put it.
name: fleet-demo
description: Two diving AUVs hunt the front of a river plume, while a boat sounds the seabed.
area:
  boundary:
    - { lat: 63.4500, lon: 10.3000 }
    - { lat: 63.4488, lon: 10.3130 }
    - { lat: 63.4500, lon: 10.3300 }
    - { lat: 63.4580, lon: 10.3320 }
    - { lat: 63.4620, lon: 10.3220 }
    - { lat: 63.4610, lon: 10.3010 }
  keepOut:
    - # A fish farm
      - { lat: 63.4572, lon: 10.3045 }
      - { lat: 63.4574, lon: 10.3085 }
      - { lat: 63.4590, lon: 10.3082 }
      - { lat: 63.4588, lon: 10.3042 }
  lattice: hex
  spacing: 50
  depths: [0.5, 1.5, 2.5]
fields:
  salinity:
    prior:
      plume:
        {
          mouth: &mouth { lat: 63.4485, lon: 10.3130 },
          bearing: 0,
          length: 650,
          width: 640,
          thickness: 3.5,
          source: 20,
          ambient: 32,
        }
    covariance: auto
    threshold: 28
  bathymetry:
    unit: m
    prior: 40
    covariance: auto
vehicles:
  - name: auv-1 # Steered from the shore, by 4G at the surface or else by satellite.
    speed: 1.5
    start: { lat: 63.4510, lon: 10.3070 }
    end: start
    sensors: [salinity]
    budget: { distance: 12000 }
    control: auto
    links:
      - { type: imc-tcp, host: 127.0.0.1, port: 6006 }
      - { type: iridium, imei: '000000000000001', imcId: 30 }
  - name: auv-2 # Steered by its onboard agent, which also brings back what it measures under water.
    speed: 1.5
    start: { lat: 63.4515, lon: 10.3220 }
    end: start
    sensors: [salinity]
    budget: { distance: 12000 }
    surfaceEvery: 240
    control: auto
    links:
      - { type: onboard }
      - { type: iridium, imei: '000000000000002', imcId: 31 }
  - name: boat
    kind: asv
    speed: 2
    end: start
    sensors: [bathymetry]
    budget: { distance: 12000 }
    control: auto
    link: { type: mavlink, host: 127.0.0.1, port: 14550 }
    strategy: { name: lawnmower, field: bathymetry }
fleet:
  separation: 30
simulation:
  speed: 10
  radio: surface
  truth:
    bathymetry: { covariance: { sd: 8, range: { lateral: 900 } } }
    salinity:
      plume:
        {
          mouth: *mouth,
          bearing: 20,
          length: 820,
          width: 560,
          thickness: 3.5,
          meander: 70,
          source: 20,
          ambient: 32,
        }
