namespace Geodynamics;

/// <summary>
/// A viscosity law. It is called from several threads, and its derivative follows from the <see cref="Dual"/>
/// arithmetic.
/// </summary>
/// <param name="state">The material at a point.</param>
/// <returns>The viscosity, positive and finite.</returns>
public delegate Dual Rheology(MaterialState state);

/// <summary>The yielding of a viscosity law. It is called from several threads.</summary>
/// <param name="creep">The viscosity that the material would have if it did not yield.</param>
/// <param name="state">The material at a point.</param>
/// <returns>The viscosity with yielding. Where it is the larger, that of creep is used.</returns>
public delegate Dual YieldLimit(Dual creep, MaterialState state);
