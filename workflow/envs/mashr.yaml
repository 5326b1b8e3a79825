# For peer_mashr. It stands apart from r.yaml because the build of mashr that we ran is for an earlier R.
channels:
  - conda-forge
dependencies:
  - r-base=4.4.3
  - r-ashr=2.2_63
  - r-mashr=0.2.79
