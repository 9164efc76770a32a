graph [ length_unit "mi"
node [ id "A" ]
node [ id "B" ]
node [ id "C" ]
edge [ source "A" target "B" length 5 loss 3 ]
edge [ source "B" target "A" length 5 ]
]
