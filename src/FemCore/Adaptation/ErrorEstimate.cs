namespace FemCore;

/// <summary>A solution, and how far its quantities may be from those of the exact one. Immutable.</summary>
/// <typeparam name="T">The kind of solution.</typeparam>
public sealed class ErrorEstimate<T>
{
    internal ErrorEstimate(T solution, double relativeError, int unknowns)
    {
        Solution = solution;
        RelativeError = relativeError;
        Unknowns = unknowns;
    }

    /// <summary>The solution.</summary>
    public T Solution { get; }

    /// <summary>
    /// The estimate for the worst of the quantities. It is seldom too small, and often ten times too large.
    /// </summary>
    public double RelativeError { get; }

    /// <summary>The number of unknowns of one field.</summary>
    public int Unknowns { get; }
}
