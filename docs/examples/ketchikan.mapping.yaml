format_version: 1
guess_the_rest: false
columns:
  stream: Stream Name
  species: Species Name
  year: Year
  date: Day (mm/dd)
  count: Tidal Count+Live Count+Dead Count
same_day: repeats
where: [District=101, Usage Code!=1, Day (mm/dd)>08-15]
ignore: [Survey Type Name, Line No, Mouth Count]
