# Two plug-ins' strategies beside the lawnmower, on the front of a river plume. In this folder:
#   halocline study campaign.yaml --plugin front-seeker.mjs --plugin straddle.py
#   halocline up campaign.yaml --plugin front-seeker.mjs --plugin straddle.py --simulate --speed 20
name: plugin-demo
description: A strategy written in Python steers an AUV along the front of a river plume.
area:
  boundary:
    - { lat: 63.4500, lon: 10.3000 }
    - { lat: 63.4500, lon: 10.3240 }
    - { lat: 63.4590, lon: 10.3240 }
    - { lat: 63.4590, lon: 10.3000 }
  keepOut:
    - # A skerry
      - { lat: 63.4560, lon: 10.3040 }
      - { lat: 63.4560, lon: 10.3065 }
      - { lat: 63.4572, lon: 10.3065 }
      - { lat: 63.4572, lon: 10.3040 }
  spacing: 50
  depths: [0.5, 1.5]
fields:
  salinity:
    prior:
      plume:
        mouth: { lat: 63.4495, lon: 10.3120 }
        bearing: 0
        length: 600
        width: 600
        thickness: 3.5
        source: 20
        ambient: 32
    covariance: auto
    threshold: 28
vehicles:
  - name: auv-1
    speed: 1.5
    start: { lat: 63.4505, lon: 10.3060 }
    end: start
    budget: { distance: 4000 }
    link: { type: imc-tcp, host: 127.0.0.1, port: 6006 }
    control: auto
    strategy: { name: straddle, reach: 300 }
simulation:
  truth:
    salinity:
      covariance: { sd: 2, range: { lateral: 500, depth: 6 } }
study:
  strategies:
    front-seeker: { name: front-seeker, leg: 250 }
    straddle: { name: straddle, reach: 300 }
    lawnmower: { name: lawnmower }
