indices:
  - name: Ketchikan coho index
    file: export.csv
    streams: [Herman Creek, Grant Creek, Eulachon River, Klahini River, Indian Creek, Barrier Creek,
      King Creek, Choca Creek, Carroll Creek, Blossom River, Keta River, Marten River,
      Humpback Creek, Tombstone River]
    zero_is_missing: true
    fill: multiplicative-frozen
    base_years: 1987-1999
    goal: [4250, 8500]
    leave_out: ["Herman Creek:2013", "Grant Creek:1997,2003,2013", "Eulachon River:2013",
      "Klahini River:2014", "Indian Creek:1987,1997,2013", "Barrier Creek:1997,2013",
      "King Creek:1997,2013", "Choca Creek:2013", "Carroll Creek:1989,1990,1998,2008,2025",
      "Keta River:2001", "Humpback Creek:2014", "Tombstone River:2001,2007,2022"]
