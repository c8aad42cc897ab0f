namespace Geodynamics;

/// <summary>Where an equation's matrix was last factorised. A resumed run makes the same factors from it.</summary>
/// <param name="State">The fields and the mesh that gave the coefficients.</param>
/// <param name="Linearisation">Picard's or Newton's.</param>
/// <param name="Policy">Whether the factors can still serve.</param>
internal sealed record FactorOrigin(Snapshot State, Linearisation Linearisation, FactorPolicy Policy);
