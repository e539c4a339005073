# Chattanooga's trips with one type of vehicle, in which each rider takes one seat.
columns:
  id: bookingid
  date: ldate
  pickup_time: Sch Time in HH:MM:SS
  mobility: Passenger Types
notes: [AM/WC]
window: 30
service: 5
depot: 35.0571414, -85.2696132
speed: 30 km/h
max_ride: 1.5x + 15
shift: 4:00-23:59
vehicles: 25
capacity: 8
