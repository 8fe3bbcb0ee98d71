weibull3: object
gamma: object
gev: object
