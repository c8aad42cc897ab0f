namespace StreamFunction;

/// <summary>What <see cref="PressureRecovery"/> needs that depends on the mesh and the degree alone.</summary>
internal sealed class RecoveryBasis
{
    public RecoveryBasis(FunctionSpace space)
    {
        var scalar = FunctionSpace.Discontinuous(space.Mesh, space.Degree - 1);
        Assembler = new Assembler(FunctionSpace.Product(scalar, scalar));
        Pressures = FunctionSpace.Discontinuous(space.Mesh, space.Degree - 2);
        Cell = new CellPressure(space.Degree);

        // The curl is a Piola map, and the reference axes are the curls of η and −ξ.
        var linear = FunctionSpace.Discontinuous(space.Mesh, 1);
        Axes =
        [
            VectorField.Curl(Field.Interpolate(linear, point => point.Reference.Y)),
            VectorField.Curl(Field.Interpolate(linear, point => -point.Reference.X)),
        ];
    }

    /// <summary>Over the test functions.</summary>
    public Assembler Assembler { get; }

    public FunctionSpace Pressures { get; }

    public CellPressure Cell { get; }

    /// <summary>A test function is a scalar polynomial times one of these Piola images of the reference axes.</summary>
    public VectorField[] Axes { get; }
}
