"""The trips file: a planner's bookings, one a row, with settings for the fleet and the rules."""
