namespace Geodynamics;

/// <summary>
/// What holds the flow of one time step back as it departs from an expected one. Such a departure would lift a free
/// surface or a jump of density within the step, so the flow feels that weight at once. This keeps long steps stable.
/// </summary>
/// <param name="Flow">The unknowns of the expected flow.</param>
/// <param name="Amount">
/// For a surface, how far that flow would leave it above the mesh. For jumps of density, the coefficient of the
/// vertical drag in each cell.
/// </param>
internal sealed record Restraint(Field Flow, Field Amount);
