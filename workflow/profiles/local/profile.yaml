# What `rdarp study` uses unless it is given another --profile.
cores: all
rerun-incomplete: true
show-failed-logs: true
# The default scheduler solves an integer program between any two jobs.
scheduler: greedy
# Even this one works out the resources of every job that is ready, each time that one ends.
scheduler-subsample: 12
