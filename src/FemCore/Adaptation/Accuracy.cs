namespace FemCore;

/// <summary>How accurate a result is to be, and what may be spent on it. A number converts to one. Immutable.</summary>
/// <param name="relativeError">The largest relative error of each quantity, between 0 and 1.</param>
public sealed class Accuracy(double relativeError)
{
    /// <summary>The largest relative error of each quantity.</summary>
    public double RelativeError { get; } =
        relativeError is > 0 and < 1
            ? relativeError
            : throw new ArgumentOutOfRangeException(
                nameof(relativeError),
                Invariant($"An accuracy must lie between 0 and 1, not {relativeError}.")
            );

    /// <summary>About the most unknowns that a field may get. The default is 300,000.</summary>
    public int MaximumUnknowns
    {
        get;
        init =>
            field =
                value > 0
                    ? value
                    : throw new ArgumentOutOfRangeException(nameof(MaximumUnknowns), "The budget must be positive.");
    } = 300_000;

    /// <summary>
    /// The degree of the result, from 3 to 8. By default it rises with the digits that are asked for.
    /// </summary>
    public int? Degree
    {
        get;
        init =>
            field = value is null or (>= 3 and <= 8)
                ? value
                : throw new ArgumentOutOfRangeException(
                    nameof(Degree),
                    "A solve to an accuracy needs a degree from 3 to 8, since it compares with the one below."
                );
    }

    /// <summary>The accuracy with the default budget.</summary>
    public static implicit operator Accuracy(double relativeError) => new(relativeError);
}
