namespace Geodynamics;

/// <summary>One of the user's functions on the straight way from the state before a step to that after it.</summary>
/// <param name="Change">How far its input has moved, relative to that input's size.</param>
/// <param name="At">Gives its values at a share of the way.</param>
internal sealed record Passage(double Change, Func<double, double[]> At);
