"""inkd on a Linux system: units and rules, their installation, and the doctor."""
