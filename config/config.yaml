# The computational study of Guo, Dayarian, Li and Qian. config/README.md explains each key.
format: 1

method: auto
lp_solver: highs
time_limit: 3600 # seconds a job, as in the paper
paper_time_limit: 10 # in the table paper-method
carta_time_limit: 300 # in the table carta
month_time_limit: 60 # in the table month
month_threads: 1
figure_titles: true # false for a journal, which sets its own captions
figure_footnotes: true

reference:
  name: the paper
  time_limit: 3600

# Your own instances. List their names in a table below, or ask for results/runs/NAME/risk-15.json.
# instances:
#   my-day: {file: my/bookings.csv}

tables:
  benchmark:
    kind: caps
    title: Exposure caps on the benchmark instances
    reproduces: the paper's Table 1
    instances: &benchmark
      [a2-16, a2-20, a2-24, a3-24, a3-30, a3-36, a4-32, a4-40, a4-48, a5-40, a5-50,
       a5-60, a6-48, a6-60, a6-72, a7-56, a7-70, a7-84, a8-64, a8-80, a8-96]
    settings: [darp, risk-30, risk-15]
    published: benchmark

  paratransit:
    kind: caps
    title: Exposure caps on the paratransit instances, masked reading
    reproduces: the paper's Table 2
    # Each size has the draws a, b and c. For the choice among them, see docs/comparison.md.
    instances: &paratransit
      [AM-17-3-c, AM-20-4-c, AM-25-5-b, AM-25-6-a, AM-32-7-b,
       AM-39-8-b, AM-43-10-c, AM-46-11-c, AM-50-12-b, AM-55-13-b,
       PM-17-3-b, PM-20-4-b, PM-25-5-a, PM-25-6-b, PM-32-7-c,
       PM-39-8-a, PM-43-10-a, PM-46-11-a, PM-50-12-a, PM-55-13-a]
    settings: [darp, risk-30, risk-15]
    masked: true
    historical: true
    published: paratransit

  paratransit-plain:
    kind: caps
    title: Exposure caps on the paratransit instances, plain reading
    instances: *paratransit
    settings: [darp, risk-30, risk-15]
    historical: true
    published: paratransit

  edarp:
    kind: caps
    title: Detour caps on the paratransit instances, masked reading
    reproduces: the paper's Table 4
    instances: *paratransit
    settings: [darp, detour-4, detour-2]
    masked: true
    published: edarp

  edarp-plain:
    kind: caps
    title: Detour caps on the paratransit instances, plain reading
    instances: *paratransit
    settings: [darp, detour-4, detour-2]
    published: edarp

  pareto:
    kind: fronts
    title: Pareto fronts of cost and exposure, plain reading
    reproduces: the paper's Table 3
    instances: &fronts [AM-25-5-b, AM-32-7-b, PM-25-5-a, PM-32-7-c]
    historical: true
    published: pareto

  windows:
    kind: fronts
    title: Pareto fronts by the width of time windows, plain reading
    reproduces: the paper's Table A2
    instances: *fronts
    widths: [30, 45, 60]
    historical: true
    published: windows

  cuts:
    kind: cuts
    title: The impact of cuts on the benchmark instances, with exposure capped at 30
    reproduces: the paper's Table A1
    instances: *benchmark
    setting: risk-30
    published: cuts

  draws:
    kind: draws
    title: The paper's plans that our draw rules out, against the other draws
    cells:
      paratransit-plain: {AM-20-4-c: [darp], PM-17-3-b: [darp]}
      edarp-plain:
        AM-25-6-a: [darp, detour-4, detour-2]
        AM-32-7-b: [detour-2]
        PM-50-12-a: [detour-2]

  # These are made only on request, as in: rdarp study paper-method
  paper-method:
    kind: methods
    title: The paper's own method on its cells
    optional: true
    tables: [benchmark, paratransit, edarp]

  carta:
    kind: days
    title: The price of exposure caps on whole days of Chattanooga's paratransit
    optional: true
    instances: [carta-134, carta-30, carta-42, carta-2] # any day of the file, by its number
    settings: [darp, risk-30, risk-15]

  month:
    kind: month
    title: The price of exposure caps over 30 days of Chattanooga's paratransit, paid by the hour
    optional: true
    instances: [carta-0..29-paid]
    settings: [darp, risk-30, risk-15]

  b-set:
    kind: caps
    title: The b instances
    optional: true
    instances:
      [b2-16, b2-20, b2-24, b3-24, b3-30, b3-36, b4-32, b4-40, b4-48, b5-40, b5-50,
       b5-60, b6-48, b6-60, b6-72, b7-56, b7-70, b7-84, b8-64, b8-80, b8-96]
    settings: [darp]

  seats:
    kind: sweep
    title: Seats and a cap on exposure, on the smaller benchmark instances
    optional: true
    instances: [a2-*, a3-*]
    vary: {capacity: [1, 2, 3, 6], max_risk: [null, 15]}

  # The paper's future work. For the limits of any table from here on, give such as:
  # --config future_work_time_limit=60 future_work_threads=2
  future-work:
    kind: policies
    title: Shared time, fewer seats and four depots, on the benchmark instances
    optional: true
    instances: *benchmark
    vary: [{max_shared: [30, 15]}, {capacity: 2}, {multi_depot: true}]
    time_limit: 120

  future-work-paratransit:
    kind: policies
    title: Shared time and fewer seats on the paratransit instances, plain reading
    optional: true
    instances: *paratransit
    vary: [{max_shared: [30, 15]}, {capacity: [3, 2]}]
    time_limit: 120

  heuristic:
    kind: heuristic
    title: The heuristic against the proved optima, on the benchmark instances
    optional: true
    instances: *benchmark
    settings: [darp, risk-30, risk-15]
    time_limit: 1

  # Other authors' benchmarks, beside the best published results.
  multi-depot:
    kind: published-set
    title: The a instances with the four depots of Braekers et al.
    optional: true
    instances: [a*-multi-depot]
    time_limit: 120

  malheiros:
    kind: published-set
    title: The mixed riders and fleets of Malheiros et al.
    optional: true
    instances: [a9-*, "a1?-*"]
    time_limit: 120
    threads: 2

  ropke:
    kind: published-set
    title: The pickup-and-delivery instances of Ropke and Cordeau
    optional: true
    instances: [AA*, BB*, CC*, DD*]
    time_limit: 120
    threads: 2

  sartori:
    kind: published-set
    title: The instances of Sartori and Buriol on four cities' roads, with 50 requests
    optional: true
    instances: ["*-n100-*"]
    time_limit: 120
    threads: 2

  r-set:
    kind: published-set
    title: The R instances of Cordeau and Laporte
    optional: true
    instances: [R*a, R*b]
    time_limit: 300
    threads: 2

figures:
  fronts-am:
    kind: fronts
    title: Pareto fronts and the historical routes, morning
    reproduces: the paper's Figure 4a
    instances: [AM-25-5-b, AM-32-7-b]
    historical: true
    published: pareto

  fronts-pm:
    kind: fronts
    title: Pareto fronts and the historical routes, afternoon
    reproduces: the paper's Figure 4b
    instances: [PM-25-5-a, PM-32-7-c]
    historical: true
    published: pareto

  windows-am:
    kind: fronts
    title: Pareto fronts by the width of time windows, morning
    reproduces: the paper's Figure 4c
    instances: [AM-25-5-b, AM-32-7-b]
    widths: [30, 45, 60]
    published: windows

  windows-pm:
    kind: fronts
    title: Pareto fronts by the width of time windows, afternoon
    reproduces: the paper's Figure 4d
    instances: [PM-25-5-a, PM-32-7-c]
    widths: [30, 45, 60]
    published: windows

  price-benchmark:
    kind: price
    title: The price of exposure caps, benchmark instances
    table: benchmark

  price-paratransit:
    kind: price
    title: The price of exposure caps, paratransit instances, masked
    table: paratransit

  price-edarp:
    kind: price
    title: The price of detour caps, paratransit instances, masked
    table: edarp

  times:
    kind: times
    title: Our solving times against the published ones
    tables: [benchmark, paratransit, edarp]

  plan:
    kind: plan
    title: The plan for PM-25-5-a with exposure capped at 15
    instance: PM-25-5-a
    setting: risk-15

  paper-method:
    kind: profile
    title: The paper's method and ours, on the paper's cells
    optional: true
    table: paper-method

  carta:
    kind: days
    title: The price of exposure caps on whole days of Chattanooga's paratransit
    optional: true
    table: carta
