# The conda route: the library and the build. A test keeps it in step with pyproject.toml.
name: continuous-experts
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14
  - h5netcdf>=1.7.3
  - h5py
  - matplotlib-base>=3.9
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - scipy>=1.13
  - tqdm>=4.66
  - xarray>=2025.3
  - ipykernel>=6.29
  - jupyterlab>=4.2
  - jupytext>=1.16
  - mpmath>=1.3
  - nbclient>=0.10
  - plotly>=6
  - python-flint>=0.7
  - pyarrow>=15
  - sphinx>=8
  - myst-parser>=4
  - furo>=2024.8
  - pip
  - pip: # conda-forge lacks these, or their current releases
      - snakemake>=9
      - snakemake-executor-plugin-slurm>=2
      - latex2mathml>=3.77
      - ziamath>=0.13
      - river>=0.22
      - --editable .
