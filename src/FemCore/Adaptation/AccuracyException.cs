namespace FemCore;

/// <summary>An accuracy is out of reach, because of round-off, a singularity or the budget.</summary>
/// <typeparam name="T">The kind of solution.</typeparam>
public sealed class AccuracyException<T> : ArithmeticException
{
    internal AccuracyException(Accuracy asked, string cause, ErrorEstimate<T> best, Exception? inner = null)
        : base(
            Invariant($"The accuracy {asked.RelativeError:0.#e+0} was not reached: {cause} The best solution has ")
                + Invariant($"an estimated error of {best.RelativeError:0.#e+0}, with {best.Unknowns:N0} unknowns."),
            inner
        ) => Best = best;

    /// <summary>The solution with the smallest estimate.</summary>
    public ErrorEstimate<T> Best { get; }
}
