# yaml-language-server: $schema=../docs/campaign.schema.json
# A layer of copepods seen by two AUVs, two ASVs and a winch, after Olaisen's paper D.
# plankton-survey.js simulates their day, and docs/data-access.md goes through its analysis.
name: plankton
description: A simulated survey of a copepod layer in Frohavet
attributes: { institution: Halocline example, license: CC0-1.0 }
area:
  boundary:
    - { lat: 63.900, lon: 9.000 }
    - { lat: 63.900, lon: 9.080 }
    - { lat: 63.936, lon: 9.080 }
    - { lat: 63.936, lon: 9.000 }
  spacing: 200
  depths: [0, 5, 10, 15, 20, 25, 30]
fields:
  chlorophyll:
    model: points
    likelihood: lognormal
    floor: 0.01
    prior:
      profile:
        [
          { depth: 0, value: 0.3 },
          { depth: 4, value: 0.8 },
          { depth: 9, value: 4 },
          { depth: 15, value: 0.8 },
          { depth: 30, value: 0.1 },
        ]
    covariance: auto
    noise: 0.15
  copepods:
    model: points
    likelihood: poisson
    unit: per image
    prior:
      profile:
        [
          { depth: 0, value: 0.1 },
          { depth: 8, value: 0.6 },
          { depth: 15, value: 6 },
          { depth: 22, value: 0.6 },
          { depth: 30, value: 0.1 },
        ]
    covariance: auto
  layer_top:
    model: points
    unit: m
    prior: 11
    covariance: &column { auto: { variesWith: [time] } } # One value for the whole water column
    noise: 0.4
  layer_bottom: { model: points, unit: m, prior: 19, covariance: *column, noise: 0.4 }
  backscatter:
    model: points
    likelihood: lognormal
    floor: 0.1
    prior: 55
    covariance: *column
    noise: 0.15
    reference: asv-1
simulation:
  truth:
    chlorophyll:
      { covariance: { separable: true, sd: 0.5, range: &patches { lateral: 1500, depth: 20, time: 40000 } } }
    copepods: { covariance: { separable: true, sd: 0.6, range: *patches } }
    layer_top: &bounds { covariance: { sd: 1, range: { lateral: 1200, time: 40000 } } }
    layer_bottom: *bounds
    backscatter: { covariance: { sd: 0.5, range: { lateral: 1500, time: 40000 } } }
analysis:
  layers:
    fluorometer: { profile: chlorophyll }
    camera: { profile: copepods }
    echo: { upper: layer_top, lower: layer_bottom, biomass: backscatter }
vehicles:
  - name: auv-1
    speed: 1.5
    start: { lat: 63.903, lon: 9.010 }
    end: start
    budget: { time: 14400 }
    maxPitch: 13
    sensors: [chlorophyll, copepods]
    link: { type: http }
    strategy:
      name: fixed-path
      waypoints:
        - { lat: 63.933, lon: 9.010 }
        - { lat: 63.933, lon: 9.040 }
        - { lat: 63.903, lon: 9.040 }
        - { lat: 63.903, lon: 9.070 }
        - { lat: 63.933, lon: 9.070 }
  - name: auv-2
    speed: 1.5
    start: { lat: 63.906, lon: 9.015 }
    end: start
    budget: { time: 14400 }
    maxPitch: 13
    sensors: [chlorophyll, copepods]
    link: { type: http }
    strategy:
      name: fixed-path
      waypoints:
        - { lat: 63.930, lon: 9.005 }
        - { lat: 63.930, lon: 9.045 }
        - { lat: 63.906, lon: 9.035 }
        - { lat: 63.906, lon: 9.075 }
        - { lat: 63.925, lon: 9.065 }
  - name: asv-1
    kind: asv
    speed: 1.8
    start: { lat: 63.902, lon: 9.006 }
    end: start
    budget: { time: 14400 }
    sensors: [layer_top, layer_bottom, backscatter]
    link: { type: http }
    strategy:
      name: fixed-path
      waypoints:
        - { lat: 63.934, lon: 9.012 }
        - { lat: 63.934, lon: 9.036 }
        - { lat: 63.902, lon: 9.043 }
        - { lat: 63.902, lon: 9.067 }
        - { lat: 63.934, lon: 9.073 }
        - { lat: 63.918, lon: 9.055 }
  - name: asv-2
    kind: asv
    speed: 1.5
    start: { lat: 63.904, lon: 9.004 }
    end: start
    budget: { time: 14400 }
    sensors: [layer_top, layer_bottom, backscatter]
    link: { type: http }
    strategy:
      name: fixed-path
      waypoints:
        - { lat: 63.932, lon: 9.015 }
        - { lat: 63.935, lon: 9.034 }
        - { lat: 63.904, lon: 9.046 }
        - { lat: 63.901, lon: 9.065 }
        - { lat: 63.934, lon: 9.076 }
