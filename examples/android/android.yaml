id: dev.plinth.notes
name: Notes
version: 1.0.0
background: "#f8fafc"
