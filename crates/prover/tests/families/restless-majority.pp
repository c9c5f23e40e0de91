title: A majority that never falls silent
inputs: x = Yes, y = No
outputs: Yes, yes, hum
predicate: x >= y

cancel: Yes, No -> yes, no
convert: Yes, no -> Yes, yes
convert: No, yes -> No, no
convert: No, hum -> No, no
tie: yes, no -> yes, yes
fidget: yes, yes <-> hum, hum
hush: hum, yes -> yes, yes
hush: hum, no -> yes, no
