graph [ directed 0 node [ id 1 label "K&#246;ln" Longitude 0 Latitude 0 ]
node [ id 2 label "B" graphics [ x 9 ] Longitude 1 Latitude 0 ] node [ id 3 ] # a remark
edge [ source 1 target 2 ] edge [ source 2 target 3 dist 4 ] ]
