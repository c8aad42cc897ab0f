namespace Geodynamics;

/// <summary>
/// A viscosity law. It is called from several threads, and its derivative follows from the <see cref="Dual"/>
/// arithmetic.
/// </summary>
/// <param name="state">The material at a point.</param>
/// <returns>The viscosity, positive and finite.</returns>
public delegate Dual Rheology(MaterialState state);
