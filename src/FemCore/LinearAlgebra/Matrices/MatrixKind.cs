namespace FemCore;

/// <summary>What a solver may assume of a matrix.</summary>
public enum MatrixKind
{
    /// <summary>Nothing. All entries are stored, and the factorisation is LU.</summary>
    General,

    /// <summary>
    /// Symmetric and positive definite. The upper triangle is stored, and the factorisation is Cholesky's.
    /// </summary>
    SymmetricPositiveDefinite,
}
