Route #1: 2 3 6
Route #2: 7 4 5 1
Cost 181.994584018
