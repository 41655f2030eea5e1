# yaml-language-server: $schema=../docs/campaign.schema.json
# Seek the steepest salinity gradients in a square kilometre, after Olaisen's paper A.
name: gradient-front
area:
  boundary:
    - { lat: 63.45000, lon: 10.40000 }
    - { lat: 63.45000, lon: 10.42005 }
    - { lat: 63.45897, lon: 10.42005 }
    - { lat: 63.45897, lon: 10.40000 }
  spacing: 20
fields:
  salinity:
    model: points
    prior:
      plume: # A river from the south, whose front is steeper than most of the random field.
        mouth: { lat: 63.45, lon: 10.41 }
        bearing: 0
        length: 170
        width: 700
        thickness: 10
        source: 0
        ambient: 32
    covariance: auto
    noise: 0.63 # One reading stands for ten seconds of a 1 Hz sensor with a noise of 2.
vehicles:
  - name: asv-1
    kind: asv
    speed: 1
    start: { lat: 63.4560, lon: 10.4130 }
    end: start
    budget: { distance: 5000 }
    control: auto
    strategy: { name: spider, criterion: gradient-ei }
simulation:
  truth:
    salinity:
      covariance: { kernel: gaussian, sd: 4, range: { lateral: 173 } }
study:
  sampleEvery: 10
  strategies:
    ei: { name: spider, criterion: gradient-ei }
    poi: { name: spider, criterion: gradient-poi }
    largest-gradient: { name: spider, criterion: gradient }
    variance: { name: spider, criterion: variance }
    random: { name: random }
    lawnmower: { name: lawnmower }
