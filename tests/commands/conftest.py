def pytest_configure(config):
    config.addinivalue_line("markers", "slow: runs sigrok-cli on a long trace")
