# For peer_ashr and peer_deconvolver. Optional: the library never needs R.
channels:
  - conda-forge
dependencies:
  - r-base=4.5.3
  - r-ashr=2.2_63
  - r-deconvolver=1.2_1
  - r-mixsqp=0.3_54
