law: object
