# A small study on made-up instances, with most kinds of table and figure. See config/README.md.
format: 1

folder: demo
notice: "Demo: made-up instances, not the paper's results."
time_limit: 30

reference:
  name: a made-up reference
  file: instances/demo/made-up-reference.csv
  time_limit: 60

instances:
  square-12: {file: instances/demo/square-12.txt}
  groups-12: {file: instances/demo/groups-12.txt}
  morning: {file: instances/demo/morning-12-3.csv}
  morning-tw45: {file: instances/demo/morning-tw45-12-3.csv}
  morning-tw60: {file: instances/demo/morning-tw60-12-3.csv}
  afternoon: {file: instances/demo/afternoon-12-3.csv}
  day: {file: examples/day.csv}
  random: {generate: cordeau, requests: 8, seed: [1, 2]} # random-1 and random-2

tables:
  benchmark:
    kind: caps
    title: Exposure caps on Cordeau-like instances
    instances: [square-12, groups-12]
    settings: [darp, risk-30, risk-15]
    published: benchmark

  paratransit:
    kind: caps
    title: Exposure caps on paratransit-like instances, masked reading
    instances: [morning, afternoon]
    settings: [darp, risk-15]
    masked: true
    historical: true

  edarp:
    kind: caps
    title: Detour caps on paratransit-like instances, masked reading
    instances: [morning, afternoon]
    settings: [darp, detour-1.5]
    masked: true

  day:
    kind: caps
    title: The example bookings under each kind of cap
    instances: [day]
    settings: [darp, risk-15, detour-1.5]

  pareto:
    kind: fronts
    title: Pareto fronts of cost and exposure
    instances: [morning, afternoon]
    historical: true

  windows:
    kind: fronts
    title: Pareto fronts by the width of time windows
    instances: [morning]
    widths: [30, 45, 60]

  cuts:
    kind: cuts
    title: The impact of cuts, with exposure capped at 30
    instances: [square-12]
    setting: risk-30
    published: cuts

  days:
    kind: days
    title: The price of each cap on the example bookings
    instances: [day]
    settings: [darp, risk-15, detour-1.5]

  month:
    kind: month
    title: The price of exposure caps on two made-up days
    instances: [random]
    settings: [darp, risk-10]

  seats:
    kind: sweep
    title: Seats and a cap on exposure
    instances: [random]
    vary: {capacity: [1, 3], max_risk: [null, 10]}

  # These are made only on request, as in: rdarp study demo paper-method
  paper-method:
    kind: methods
    title: The paper's own method
    optional: true
    tables: [benchmark]

  policies:
    kind: policies
    title: A limit on shared time, fewer seats and four depots
    optional: true
    instances: [square-12]
    vary: [{max_shared: 10}, {capacity: 2}, {multi_depot: true}]

  heuristic:
    kind: heuristic
    title: The heuristic against the proved optima
    optional: true
    instances: [square-12, groups-12]
    settings: [darp, risk-15]
    time_limit: 0.5

figures:
  fronts:
    kind: fronts
    title: Pareto fronts and the historical routes
    instances: [morning, afternoon]
    historical: true

  windows:
    kind: fronts
    title: Pareto fronts by the width of time windows
    instances: [morning]
    widths: [30, 45, 60]

  price:
    kind: price
    title: The price of exposure caps
    table: benchmark

  days:
    kind: days
    title: The price of each cap on the example bookings
    table: days

  times:
    kind: times
    title: Our solving times against made-up ones
    tables: [benchmark]

  profile:
    kind: profile
    title: The cost of one seat and of three
    table: seats
    compare: [capacity]
    metric: cost

  plan:
    kind: plan
    title: The example bookings with exposure capped at 15
    instance: day
    setting: risk-15
