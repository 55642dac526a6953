s 17195
c node 1: Rennes
c node 2: Caen
c node 3: Dijon
c node 4: Paris
c node 5: Lille
c node 6: Lyon
c node 7: Bordeaux
c node 8: Nantes
f 1 4 60
f 1 7 130
f 1 8 150
f 2 4 240
f 2 5 140
f 3 4 90
f 3 6 220
