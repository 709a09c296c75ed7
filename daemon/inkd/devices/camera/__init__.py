"""A camera that watches an ordinary marker, after Öksüz, Güdükbay and Çetin (2007).

frames -> band (where the pen is) + surface (what ink stays, and when it came) -> skeleton
-> offset -> clues -> pen_state -> fitting -> mending -> sheet (millimetres). `watcher` drives them
frame by frame, for `device` and `film` alike. `film` and `calibration` import without OpenCV.
"""
