"""A Lloyd's-style market: insureds, a broker, insurers, perils and a coordinator."""
