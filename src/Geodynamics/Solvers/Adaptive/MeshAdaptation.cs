namespace Geodynamics;

/// <summary>
/// Lets the mesh of a run follow its temperature, its fields, its viscosity and its compositions. The model's own mesh is then the
/// coarsest. Immutable.
/// </summary>
public sealed record MeshAdaptation
{
    /// <summary>The most unknowns that a field may have. The model's own mesh must have fewer.</summary>
    public required int MaximumUnknowns
    {
        get;
        init => field = Require.Within(value, 1, int.MaxValue);
    }

    /// <summary>
    /// How often a cell may be halved in size, up to 20. Tracers must be dense enough for such cells. The default is 3.
    /// </summary>
    public int Levels
    {
        get;
        init => field = Require.Within(value, 1, 20);
    } = 3;

    /// <summary>The number of time steps between two changes of the mesh. The default is 8.</summary>
    public int Interval
    {
        get;
        init => field = Require.Within(value, 1, int.MaxValue);
    } = 8;
}
