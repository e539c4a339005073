# What `rdarp study` uses unless it is given another --profile.
cores: all
rerun-incomplete: true
show-failed-logs: true
# The default scheduler solves an integer program between any two jobs.
scheduler: greedy
