# yaml-language-server: $schema=../docs/campaign.schema.json
# The campaign of the compose file's simulator profile, and of the fault suite. The gateways dial its AUVs as they would real ones.
name: simulated-fleet
description: Two simulated AUVs map a river plume.
area:
  boundary:
    - { lat: 63.450, lon: 10.300 }
    - { lat: 63.450, lon: 10.320 }
    - { lat: 63.458, lon: 10.320 }
    - { lat: 63.458, lon: 10.300 }
  spacing: 60
  depths: [0.5, 1.5]
fields:
  salinity:
    prior:
      plume:
        mouth: { lat: 63.450, lon: 10.310 }
        bearing: 0
        length: 500
        width: 500
        thickness: 4
        source: 22
        ambient: 32
    covariance: { sd: 1.5, range: { lateral: 400, depth: 5 } }
    noise: 0.2
    threshold: 28
vehicles:
  - name: auv-1
    speed: 1.5
    start: { lat: 63.452, lon: 10.305 }
    surfaceEvery: 90
    budget: { distance: 200000 }
    control: auto
    link: { type: imc-tcp, host: simulator, port: 6006 }
  - name: auv-2
    speed: 1.5
    start: { lat: 63.452, lon: 10.315 }
    surfaceEvery: 90
    budget: { distance: 200000 }
    control: auto
    link: { type: imc-tcp, host: simulator, port: 6007, ftp: { port: 30022 } }
