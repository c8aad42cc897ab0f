namespace Geodynamics;

/// <summary>
/// A temperature, and the heat that it conducts through the boundary. Immutable and safe to share between threads.
/// </summary>
public sealed class HeatSolution
{
    private readonly HeatForm conditions;
    private readonly Form form;
    private double[]? reactions;
    private object? gate;

    internal HeatSolution(HeatForm conditions, Form form, Field temperature)
    {
        this.conditions = conditions;
        this.form = form;
        Temperature = temperature;
    }

    /// <summary>The temperature.</summary>
    public Field Temperature { get; }

    private FunctionSpace Space => conditions.Space;

    private Mesh Mesh => Space.Mesh;

    private double[] Reactions =>
        LazyInitializer.EnsureInitialized(ref reactions, ref gate, () =>
            new Assembler(Space).AssembleResidual(form, Temperature)
        );

    /// <summary>
    /// The heat −∫ ∂T/∂n that is conducted out through a named boundary, as the consistent flux: the residual of the
    /// equation at the fixed nodes. It balances exactly, and is far more accurate than <see cref="OutflowByGradient"/>.
    /// </summary>
    public double Outflow(string boundary)
    {
        var facets = FacetsOf(boundary, mayBeInside: conditions.IsFixed);
        int[] own = [.. facets.Where(conditions.IsFixed)];
        var ownLengths = LengthsAtDofs(own);
        var fixedElsewhere = Enumerable.Range(0, Mesh.Facets.Count).Where(conditions.IsFixed).Except(own);
        int[] adjacent = [.. fixedElsewhere.Where(facet => Space.FacetDofs(facet).Any(ownLengths.ContainsKey))];
        var adjacentLengths = LengthsAtDofs(adjacent);

        // A node at a corner also collects heat that leaves through the next fixed boundary. Each of the two takes what
        // its gradient carries, and they split the rest by their lengths, so that none is lost or counted twice.
        var shares = new double[Space.DofCount];
        foreach (var (dof, length) in ownLengths)
            shares[dof] = length / (length + adjacentLengths.GetValueOrDefault(dof));
        var outflow = ownLengths.Keys.Sum(dof => shares[dof] * Reactions[dof]) - Along(facets, conditions.Inflow);
        if (adjacent.Length == 0)
            return outflow;
        var share = new Field(Space, shares);
        return outflow
            + Along(own, facet => (1 - share.Value(facet.Here)) * OutwardFlux(facet))
            - Along(adjacent, facet => share.Value(facet.Here) * OutwardFlux(facet));
    }

    /// <summary>The same heat, from the gradient of the temperature on the boundary.</summary>
    public double OutflowByGradient(string boundary) => Along(FacetsOf(boundary, mayBeInside: _ => false), OutwardFlux);

    private double Along(IEnumerable<int> facets, Func<FacetPoint, double> integrand) =>
        Mesh.Integrate(facets, conditions.QuadratureDegree, integrand);

    private IReadOnlyList<int> FacetsOf(string boundary, Func<int, bool> mayBeInside) =>
        Mesh.BoundaryFacets(boundary).All(facet => Mesh.Facets[facet].IsBoundary || mayBeInside(facet))
            ? Mesh.BoundaryFacets(boundary)
            : throw new ArgumentException(
                $"'{boundary}' lies inside the mesh or on a periodic seam, so no side of it is out.",
                nameof(boundary)
            );

    /// <summary>For each dof on some facets, the length of those that meet there.</summary>
    private Dictionary<int, double> LengthsAtDofs(int[] facets)
    {
        var lengths = new Dictionary<int, double>();
        foreach (var facet in facets)
        {
            var length = (Mesh.Vertices[Mesh.Facets[facet].End] - Mesh.Vertices[Mesh.Facets[facet].Start]).Length;
            foreach (var dof in Space.FacetDofs(facet))
                lengths[dof] = lengths.GetValueOrDefault(dof) + length;
        }

        return lengths;
    }

    /// <summary>A fixed line inside the mesh takes heat from both of its sides.</summary>
    private double OutwardFlux(FacetPoint facet)
    {
        var beyond = facet.IsBoundary ? default : Temperature.Gradient(facet.There);
        return (beyond - Temperature.Gradient(facet.Here)).Dot(facet.Normal);
    }
}
