"""What is said of a file in none of the formats."""

UNKNOWN_FORMAT = (
    "not a trips file (CSV or xlsx, with a header such as id, origin, pickup_time), a Cordeau file "
    "(a first line of five numbers, then lines of seven), a Li and Lim file (a first line of "
    "three, then lines of nine), a Malheiros file (a first line of two, then lines of five and of "
    "eleven), a Sartori file (lines such as SIZE: 101, then NODES and EDGES) or a paratransit "
    "file (CSV, with a header such as e, l, num); its format is unknown"
)
