namespace StreamFunction;

/// <summary>The flow between two separate walls, which is otherwise found with the solution.</summary>
/// <param name="from">The name of one wall.</param>
/// <param name="to">The name of the other.</param>
/// <param name="flux">
/// φ(to) − φ(from): the flow that passes with <paramref name="to"/> on its left. From the bottom to the top, that is
/// along x.
/// </param>
public sealed class PrescribedFlux(string from, string to, double flux)
{
    internal string From => from;

    internal string To => to;

    internal double Flux { get; } = Require.Finite(flux, nameof(flux));
}
