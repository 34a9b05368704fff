# Version 1 of the script format, as it was released. Never change this file.
@version 1
@instrument linear
@guitars 2
@tuning D2 A2 D3 F#3 B3 E4
@tuning guitar2 G4 C4 E4 69.5
@seed 7
@room 0.25
@length 3.5

0     /guitar1/string6/fret?3
0     /guitar1/string6/pluck?2       # forte
+0.5  /guitar2/string[1-2]/pluck; /transpose?-1
2     /guitar1/body/reson1/freq?0.25
1     /guitar1/string1/touch?nail
1     /guitar2/load?3?"take #2.wav"
