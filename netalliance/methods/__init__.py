"""The methods: policy in Python over the kernels. Each is ``run(search, **options)``."""
