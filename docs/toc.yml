- name: Start
- name: Tutorial
  href: tutorial.md
- name: Gallery
  href: gallery.md
- name: Coming from ASPECT or G-ADOPT
  href: terms.md
- name: Models
- name: Convection
  href: convection.md
- name: Boundary conditions
  href: boundary-conditions.md
- name: Rheologies
  href: rheologies.md
- name: Materials in SI units
  href: materials.md
- name: Spheres and slabs
  href: spheres-and-slabs.md
- name: Tracers
  href: tracers.md
- name: Melting
  href: melting.md
- name: Plasticity and elasticity
  href: plasticity.md
- name: A free surface
  href: free-surface.md
- name: Extending
  href: extending.md
- name: Which features combine
  href: combinations.md
- name: Solving
- name: Time and restart
  href: time-and-tracers.md
- name: Time steps
  href: time-steps.md
- name: Accuracy and adaptive meshes
  href: accuracy.md
- name: Stability and adjoints
  href: derivatives.md
- name: When a solve fails
  href: failures.md
- name: Clusters
  href: clusters.md
- name: Input and output
- name: Meshes and files
  href: meshes-and-files.md
- name: Tables
  href: tables.md
- name: Pictures
  href: pictures.md
- name: Equations of your own
- name: Stokes flow in your solver
  href: stokes.md
- name: Forms
  href: forms.md
- name: Matrices and eigenvalues
  href: matrices.md
- name: Background
- name: The method
  href: method.md
- name: Verification
  href: verification.md
- name: Performance
  href: performance.md
- name: Size and threads
  href: limits.md
- name: Architecture
  href: architecture.md
