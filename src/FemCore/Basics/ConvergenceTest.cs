namespace FemCore;

/// <summary>What one step of a solve has shown about the error in one component.</summary>
/// <param name="Component">Its name in messages.</param>
/// <param name="Change">The size of the step, relative to the component's own scale.</param>
internal readonly record struct Defect(string Component, double Change)
{
    /// <summary>The largest change that may be rounding error, if it also has stopped falling.</summary>
    public double Noise { get; init; }

    /// <summary>The true residual before the step, relative to the load.</summary>
    public Func<double>? Residual { get; init; }

    /// <summary>What that must fall below. By default it is the square root of the tolerance.</summary>
    public double? ResidualLimit { get; init; }

    /// <summary>The factor by which the coefficients differ from those with which the step was computed.</summary>
    public Func<double>? Staleness { get; init; }
}

/// <summary>
/// The test that ends every iterative solve. A small step proves nothing by itself: it is small under stiff factors,
/// at a stiff start, and beside a large component. So the test asks for three things.
/// <list type="number">
/// <item>Each component has changed by less than the tolerance, on a scale of its own.</item>
/// <item>Its true residual has fallen, relative to the load.</item>
/// <item>The coefficients are still close to those with which the step was computed.</item>
/// </list>
/// The first gives the digits, and the other two show that it can be believed. They are not evaluated until it has held.
/// </summary>
internal sealed class ConvergenceTest(double tolerance)
{
    /// <summary>A change below this share of a field is the rounding of its values.</summary>
    public const double RoundOff = 5e-14;

    // A field that dies away loses even more digits.
    private const double Underflow = 1e-280;

    // A change that is still this share of the last has stopped falling.
    private const double Stalled = 0.9;

    private readonly List<double> history = [];
    private Defect[] latest = [];
    private Defect worst;
    private bool hasBeenSettled;

    public double Tolerance => tolerance;

    /// <summary>The error of each step so far.</summary>
    public IReadOnlyList<double> History => history;

    /// <summary>Whether the latest step has met the first two conditions.</summary>
    public bool IsSmall => history[^1] < tolerance;

    /// <summary>Whether it has met all three.</summary>
    public bool IsMet => IsSmall && latest.All(defect => FactorPolicy.Trusts(defect.Staleness?.Invoke() ?? 1));

    /// <summary>A change relative to a scale, or 0 if it is only the rounding of values of the given size.</summary>
    public static double Relative(double change, double size, double scale) =>
        change <= RoundOff * size + Underflow ? 0 : change / Math.Max(scale, change / 2);

    /// <summary>Notes a step, and returns its error, which is below the tolerance if the step is small.</summary>
    public double Record(params Defect[] defects)
    {
        var errors = defects.Select((defect, index) => IsNoise(defect, index) ? 0 : defect.Change).ToArray();
        hasBeenSettled |= errors.Max() < tolerance;
        if (hasBeenSettled)
            errors = [.. defects.Zip(errors, (defect, change) => Math.Max(change, ResidualError(defect)))];

        var error = errors.Any(double.IsNaN) ? double.NaN : errors.Max();
        worst = defects[Array.IndexOf(errors, error)];
        latest = defects;
        history.Add(error);
        return error;
    }

    /// <summary>The exception for a solve that has not met the test, with the component that is furthest off.</summary>
    public ConvergenceException Failure(string message, Exception? cause = null)
    {
        if (history.Count == 0)
            return new ConvergenceException(message, history, cause);

        var largest = latest.Max(defect => defect.Residual?.Invoke());
        var residual = largest is null ? "" : Invariant($", at a relative residual of {largest:0.0e+0}");
        var change = Invariant($"The last step changed {worst.Component} by {worst.Change:0.0e+0} of its scale");
        return new ConvergenceException($"{message} {change}{residual}.", history, cause);
    }

    private double ResidualError(Defect defect) =>
        (defect.Residual?.Invoke() ?? 0) * tolerance / (defect.ResidualLimit ?? Math.Sqrt(tolerance));

    private bool IsNoise(Defect defect, int index) =>
        defect.Change <= defect.Noise && index < latest.Length && defect.Change >= Stalled * latest[index].Change;
}
