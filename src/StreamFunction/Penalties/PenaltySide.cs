namespace StreamFunction;

/// <summary>What a <see cref="PenaltyRule"/> may know of one cell at one quadrature point of a facet.</summary>
public readonly struct PenaltySide
{
    private readonly ViscositySamples samples;
    private readonly CellSide side;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal PenaltySide(
        ViscositySamples samples,
        CellSide side,
        int sample,
        int degree,
        double facetLength,
        double cellArea
    )
    {
        this.samples = samples;
        this.side = side;
        Viscosity = samples.Stiffest(sample);
        Degree = degree;
        FacetLength = facetLength;
        CellArea = cellArea;
    }

    /// <summary>The degree p of the stream function.</summary>
    public int Degree { get; }

    /// <summary>The length |F| of the facet.</summary>
    public double FacetLength { get; }

    /// <summary>The area |κ| of the cell.</summary>
    public double CellArea { get; }

    /// <summary>This cell's viscosity μ at the point. In a layered medium it is the larger of the two.</summary>
    public double Viscosity { get; private init; }

    /// <summary>
    /// The largest of this cell's viscosities at the quadrature points of the facet. In a layered medium, this and the
    /// smallest also hold how far the layers vary within the cell, so that a rule that is stable without layers stays so.
    /// </summary>
    public double LargestViscosityOnFacet => FactorOnLargest * samples.LargestOn(side);

    /// <summary>The smallest viscosity at the quadrature points of the cell.</summary>
    public double SmallestViscosityInCell => FactorOnSmallest * samples.SmallestIn(side.Cell);

    private double FactorOnLargest { get; init; } = 1;

    private double FactorOnSmallest { get; init; } = 1;

    /// <summary>This side with each of its three viscosities multiplied, to find how a rule depends on them.</summary>
    internal PenaltySide Scaled(double own, double largest, double smallest) =>
        this with
        {
            Viscosity = own * Viscosity,
            FactorOnLargest = largest,
            FactorOnSmallest = smallest,
        };
}
