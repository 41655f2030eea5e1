# yaml-language-server: $schema=../docs/campaign.schema.json
# Find the front of a river plume that is not where the forecast put it.
name: plume-demo
description: A simulated AUV maps the front of a river plume.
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
  spacing: 45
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
vehicles:
  - name: auv-1
    kind: auv
    speed: 1.5
    start: { lat: 63.4505, lon: 10.3070 }
    end: start
    budget: { distance: 12000 }
    link: { type: imc-tcp, host: 127.0.0.1, port: 6006 }
    control: auto
    strategy: { name: lookahead, field: salinity, criterion: eibv }
simulation:
  truth:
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
study:
  strategies:
    lookahead: { name: lookahead, field: salinity, criterion: eibv }
    myopic: { name: myopic, field: salinity, criterion: eibv }
    lawnmower: { name: lawnmower }
