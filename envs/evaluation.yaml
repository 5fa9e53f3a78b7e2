# Written by `make lock` from the locks.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11.14
  - pip=25.2
  - pip:
      - annotated-types==0.8.0
      - cloudpickle==3.1.3
      - joblib==1.6.0
      - narwhals==2.31.0
      - numpy==2.4.6
      - pandas==3.1.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pydantic-core==2.50.5
      - python-dateutil==4.0.0
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - threadpoolctl==3.8.0
      - typing-extensions==4.16.0
      - typing-inspection==0.4.5
      - tzdata==2026.6
