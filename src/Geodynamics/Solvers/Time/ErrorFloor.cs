namespace Geodynamics;

/// <summary>
/// The errors that the tries of one step have in common, however short they are. They belong to the mesh, so the
/// longest try that adds little to them, and is accurate in every other part, is the one to take. A value that grows
/// from nothing as a power of the time also has one relative error at all lengths, but there the shortest try is the best.
/// </summary>
internal sealed class ErrorFloor(double accuracy)
{
    // An error is a floor if it stays within the margin while the step shrinks by the range.
    private const double Range = 500;
    private const double Margin = 2;

    private readonly List<(StepTarget Target, double Length, StepError[] Errors)> tries = [];
    private StepError[] floors = [];

    /// <summary>Whether each part's error is within the accuracy, or close to its floor.</summary>
    public bool Admits(StepError[] errors) =>
        Array.TrueForAll(errors, error => error.Relative <= Math.Max(accuracy, Margin * ShareOf(error.Source, floors)));

    /// <summary>Notes a rejected try. If that shows a floor, gives the end of the try to take again.</summary>
    public StepTarget? Add(StepTarget target, double length, StepError[] errors)
    {
        tries.Add((target, length, errors));
        var tooLarge = Array.FindAll(errors, error => !(error.Relative <= accuracy));
        var alike = Enumerable
            .Reverse(tries)
            .TakeWhile(earlier => tooLarge.All(error => IsLevel(error.Source, earlier.Errors)));
        if (floors.Length > 0 || !alike.Any(earlier => earlier.Length > Range * length))
            return null;

        floors = tooLarge;
        var longest = tries.First(earlier => Admits(earlier.Errors));
        return tooLarge.Any(ShrinksWithStep) ? target : longest.Target;

        bool ShrinksWithStep(StepError error) =>
            alike.Any(earlier =>
                Largest(error.Source, earlier.Errors).Scale > Math.Sqrt(Range) * Largest(error.Source, errors).Scale
            );

        bool IsLevel(string source, StepError[] earlier) =>
            ShareOf(source, earlier) / ShareOf(source, errors) is >= 1 / Margin and <= Margin;
    }

    /// <summary>A floor says nothing about the length of the next step, which will be checked in its turn.</summary>
    public StepForecast Discount(StepForecast forecast) => floors.Length > 0 ? forecast with { Error = 0 } : forecast;

    private static double ShareOf(string source, StepError[] errors) => Largest(source, errors).Relative;

    private static StepError Largest(string source, StepError[] errors) =>
        errors.Where(error => error.Source == source).Aggregate(StepError.None, StepError.Larger);
}
