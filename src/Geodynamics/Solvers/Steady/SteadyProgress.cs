namespace Geodynamics;

/// <summary>One iteration of the search for a steady state.</summary>
public sealed class SteadyProgress
{
    internal SteadyProgress(int iteration, int dofs, double change)
    {
        Iteration = iteration;
        Dofs = dofs;
        Change = change;
    }

    /// <summary>Its number, from 1, counted over all meshes.</summary>
    public int Iteration { get; }

    /// <summary>The number of dofs of the flow on the present mesh.</summary>
    public int Dofs { get; }

    /// <summary>The largest relative change of the temperature and the stream function.</summary>
    public double Change { get; }
}
