namespace Geodynamics;

/// <summary>One unknown number, as the solvers know it.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Initial">Its value at time 0, or the first guess of a constraint.</param>
/// <param name="Scale">Its typical size.</param>
/// <param name="HasRate">Whether its law is a rate of change, and not a constraint.</param>
/// <param name="NeedsCondition">Whether it is wrong unless a boundary condition follows it.</param>
internal sealed record Scalar(string Name, double Initial, double Scale, bool HasRate, bool NeedsCondition)
{
    /// <summary>Whether it is the speed of a wall whose forces balance.</summary>
    public bool IsPlate => NeedsCondition && !HasRate;
}

/// <summary>A model's unknown numbers.</summary>
/// <param name="All">The numbers, in the order of their names.</param>
/// <param name="Evaluate">Gives the rate or the constraint of each, at the present of a history.</param>
internal sealed record ScalarLaws(Scalar[] All, Func<CoupledEquations, History, double[]> Evaluate);

/// <summary>Looks up a model's numbers, of which it may have none.</summary>
internal static class ScalarLookup
{
    public static double InitialOf(this ScalarLaws? laws, string name) =>
        laws?.All.FirstOrDefault(scalar => scalar.Name == name)?.Initial ?? throw Snapshot.NoScalar(name);
}
