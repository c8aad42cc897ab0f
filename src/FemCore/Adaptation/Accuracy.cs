namespace FemCore;

/// <summary>How accurate a result is to be, and what may be spent on it. A number converts to one. Immutable.</summary>
/// <param name="relativeError">The largest relative error of each quantity, between 0 and 1.</param>
public sealed class Accuracy(double relativeError)
{
    /// <summary>The largest relative error of each quantity.</summary>
    public double RelativeError { get; } = Require.Share(relativeError, nameof(relativeError));

    /// <summary>About the most unknowns that a field may get. The default is 300,000.</summary>
    public int MaximumUnknowns
    {
        get;
        init => field = Require.AboveZero(value);
    } = 300_000;

    /// <summary>
    /// The degree of the result, from 3 to 8, since it is compared with the one below. By default it rises with the digits that are asked for.
    /// </summary>
    public int? Degree
    {
        get;
        init => field = value is { } degree ? Require.Within(degree, 3, 8) : null;
    }

    /// <summary>The accuracy with the default budget.</summary>
    public static implicit operator Accuracy(double relativeError) => new(relativeError);
}
