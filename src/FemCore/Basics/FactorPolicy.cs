namespace FemCore;

/// <summary>
/// Decides when the factors of an earlier matrix may serve another, as in a sequence of time steps. It holds what has
/// to be known of their past. Within one solve, the iteration renews those that stop gaining.
/// </summary>
/// <param name="Storage">The multiple of the mass matrix that was factorised, which grows as a step shrinks.</param>
/// <param name="ExtraCorrections">How many corrections the factors have needed since, beyond one for each solve.</param>
/// <param name="FreshSolves">How many of the next solves should not try old factors, since those have just failed.</param>
internal readonly record struct FactorPolicy(double Storage, int ExtraCorrections = 0, int FreshSolves = 0)
{
    // A small step with factors that are at most this much too stiff still means a small error.
    private const double TrustedStaleness = 8;

    // Factors are renewed once their age has cost about as much as new ones do.
    private const int MostExtraCorrections = 8;

    // Factors for a time step of another length converge slowly. Steps that double give simple fractions, such as a
    // fifth, and the limit must lie off those, or rounding would decide.
    private const double LargestStorageMismatch = 0.21;

    /// <summary>Whether a step measures the error, if the coefficients have since changed by some factor.</summary>
    public static bool Trusts(double staleness) => staleness <= TrustedStaleness;

    /// <summary>Whether a solve with the given storage should start with these factors.</summary>
    public bool Keeps(double storage) =>
        FreshSolves == 0
        && ExtraCorrections < MostExtraCorrections
        && Math.Abs(Storage - storage) <= LargestStorageMismatch * storage;

    public FactorPolicy After(int extraCorrections) =>
        this with
        {
            ExtraCorrections = ExtraCorrections + extraCorrections,
        };

    /// <summary>
    /// That of the factors which replace these. If a solve has tried these in vain, each correction that it has wasted
    /// spares one later solve the attempt.
    /// </summary>
    public FactorPolicy Renewed(double storage, int wastedCorrections) =>
        new(storage, FreshSolves: Math.Max(wastedCorrections, FreshSolves - 1));
}
