namespace StreamFunction;

/// <summary>What <see cref="PressureRecovery"/> needs that depends on the mesh, the degree and the kinds of its conditions alone.</summary>
internal sealed class RecoveryBasis
{
    /// <summary>It shares what it can with that of the same mesh before it moved.</summary>
    public RecoveryBasis(FunctionSpace space, Boundary boundary, RecoveryBasis? unmoved)
    {
        var scalar = FunctionSpace.Discontinuous(space.Mesh, space.Degree - 1);
        Assembler = new Assembler(
            FunctionSpace.Product(scalar, scalar),
            constraints: null,
            ProcessGroup.Alone,
            unmoved?.Assembler
        );
        Pressures = FunctionSpace.Discontinuous(space.Mesh, space.Degree - 2);
        Cell = unmoved?.Cell ?? new CellPressure(space.Degree);

        Constants = unmoved?.Constants ?? new PressureConstants(boundary);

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

    public PressureConstants Constants { get; }

    /// <summary>A test function is a scalar polynomial times one of these Piola images of the reference axes.</summary>
    public VectorField[] Axes { get; }
}
