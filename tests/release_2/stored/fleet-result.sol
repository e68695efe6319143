Route #1: 10 6 7 2 0 3
Route #2:
Route #3: 5 4
Cost 138.844243177
