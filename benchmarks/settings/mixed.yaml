# Chattanooga's trips with a made-up fleet of three types, each with its shift and its break.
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
max_duration: 600
fleet:
  - name: Early bus
    count: 10
    seats: 9
    wheelchairs: 3
    seats_per_wheelchair: 3
    shift: 3:00-15:00
    break: {minutes: 30, between: 9:00-11:00}
  - name: Late bus
    count: 10
    seats: 9
    wheelchairs: 3
    seats_per_wheelchair: 3
    shift: 10:00-26:00
    break: {minutes: 30, between: 16:00-18:00}
  - name: Van
    count: 8
    seats: 4
    shift: 6:00-19:00
    break: {minutes: 20, between: 11:00-13:00}
