namespace Geodynamics;

/// <summary>A temperature, and the heat that it conducts through the boundary. Immutable and safe to share between threads.</summary>
public sealed class HeatSolution
{
    private readonly HeatEquation equation;
    private readonly Lazy<double[]> reactions;

    internal HeatSolution(HeatEquation equation, Field temperature, HeatTerms terms)
    {
        (this.equation, Temperature) = (equation, temperature);
        reactions = new(() => new Assembler(equation.Space).AssembleResidual(equation.CreateForm(terms), temperature));
    }

    /// <summary>The temperature.</summary>
    public Field Temperature { get; }

    /// <summary>
    /// The heat −∫ ∂T/∂n that is conducted out through a named boundary, as the consistent flux: the residual of the equation
    /// at the fixed nodes. It balances exactly, and is far more accurate than <see cref="OutflowByGradient"/>.
    /// </summary>
    public double Outflow(string boundary)
    {
        var (space, mesh) = (equation.Space, equation.Space.Mesh);
        var (facets, residual) = (FacetsOf(boundary, mayBeInside: equation.IsFixed), reactions.Value);
        var dofs = facets.Where(equation.IsFixed).SelectMany(facet => space.FacetDofs(facet)).ToHashSet();
        var outflow = dofs.Sum(dof => residual[dof]) - mesh.Integrate(facets, 2 * space.Degree, equation.Inflow);

        // A node at a corner also collects heat that leaves through the next fixed boundary.
        int[] adjacent =
            [.. Enumerable.Range(0, mesh.Facets.Count).Where(equation.IsFixed).Except(facets).Where(facet => space.FacetDofs(facet).Any(dofs.Contains))];
        if (adjacent.Length == 0)
            return outflow;
        var share = new Field(space, [.. Enumerable.Range(0, space.DofCount).Select(dof => dofs.Contains(dof) ? 1.0 : 0)]);
        return outflow - mesh.Integrate(adjacent, 2 * space.Degree, facet => share.Value(facet.Here) * OutwardFlux(facet));
    }

    /// <summary>The same heat, from the gradient of the temperature on the boundary.</summary>
    public double OutflowByGradient(string boundary) =>
        equation.Space.Mesh.Integrate(FacetsOf(boundary, mayBeInside: _ => false), 2 * equation.Space.Degree, OutwardFlux);

    private IReadOnlyList<int> FacetsOf(string boundary, Func<int, bool> mayBeInside) =>
        equation.Space.Mesh is var mesh && mesh.BoundaryFacets(boundary).All(facet => mesh.Facets[facet].IsBoundary || mayBeInside(facet))
            ? mesh.BoundaryFacets(boundary)
            : throw new ArgumentException($"'{boundary}' lies inside the mesh or on a periodic seam, so no side of it is out.", nameof(boundary));

    private double OutwardFlux(FacetPoint facet) => -Temperature.Gradient(facet.Here).Dot(facet.Normal);
}
