vehicles: 2
capacity: 3
depot: Yard
shift: 22:00-4:00
window: 20
service: 1.5
max_ride: 1.5x + 10
max_duration: 5 h
matrix: night-times.csv
notes: phone
