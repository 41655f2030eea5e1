# yaml-language-server: $schema=../docs/campaign.schema.json
# Sound a lake with a bay and an island from a small boat, after Agrawal et al.
name: lake
area:
  boundary:
    - { lat: 60.2000, lon: 11.0000 }
    - { lat: 60.1990, lon: 11.0120 }
    - { lat: 60.2020, lon: 11.0220 }
    - { lat: 60.2075, lon: 11.0210 }
    - { lat: 60.2055, lon: 11.0130 }
    - { lat: 60.2095, lon: 11.0070 }
    - { lat: 60.2060, lon: 10.9990 }
  keepOut:
    - - { lat: 60.2025, lon: 11.0060 }
      - { lat: 60.2022, lon: 11.0090 }
      - { lat: 60.2038, lon: 11.0080 }
  spacing: 30
fields:
  bathymetry:
    unit: m
    prior: 9
    covariance: auto
vehicles:
  - name: boat
    kind: asv
    speed: 1.5
    start: { lat: 60.2008, lon: 11.0020 }
    end: start
    budget: { distance: 6000 }
    link: { type: mavlink, host: 127.0.0.1 }
    control: auto
simulation:
  truth:
    bathymetry:
      covariance: { kernel: matern32, sd: 2.5, range: { lateral: 450 } }
study:
  strategies:
    lookahead: { name: lookahead }
    on-the-way: { name: gp-ucb, beta: 10000000 }
    gp-ucb: { name: gp-ucb, beta: 10000000, onTheWay: false }
    lawnmower: { name: lawnmower }
