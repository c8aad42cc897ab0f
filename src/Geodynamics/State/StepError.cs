namespace Geodynamics;

/// <summary>One part's share of the error of a time step.</summary>
/// <param name="Source">The part, as messages name it.</param>
/// <param name="Relative">Its local error over its own scale.</param>
internal readonly record struct StepError(string Source, double Relative)
{
    public static StepError None { get; } = new("", 0);

    /// <summary>The part's scale, in its own units.</summary>
    public double Scale { get; private init; }

    public static StepError Of(string source, double error, double scale) =>
        new(source, error <= 0 ? 0 : error / scale) { Scale = scale };

    /// <summary>The larger of two. One that is not a number counts as the larger.</summary>
    public static StepError Larger(StepError first, StepError second) =>
        second.Relative > first.Relative || double.IsNaN(second.Relative) ? second : first;
}

/// <summary>What a step has learnt for the next: at this length and order, that one would have about this error.</summary>
internal sealed record StepForecast(double Length, int Order, double Error);
