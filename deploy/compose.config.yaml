# The settings of the service in docker-compose.yml. config.yaml describes every key.
inboxes:
  - path: /inbox
