namespace Geodynamics;

/// <summary>Where an equation's matrix was last factorised. A resumed run makes the same factors from it.</summary>
/// <param name="State">The fields that gave the coefficients.</param>
/// <param name="Storage">The coefficient of the unknown in its time derivative.</param>
/// <param name="Linearisation">Picard's or Newton's.</param>
/// <param name="ExtraCorrections">How many corrections beyond one a step these factors have needed since.</param>
internal sealed record FactorOrigin(
    Snapshot State,
    double Storage,
    Linearisation Linearisation,
    int ExtraCorrections = 0
);
