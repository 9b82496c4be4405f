// The private entry through which other modules reach CMS, chain validation and time stamps.
export { type ChainOptions, findChainError } from "./x509/_chain_validation.ts";
export { SignedData } from "./x509/_signed_data.ts";
export { TimestampToken } from "./x509/_timestamp_token.ts";
export { requestTimestamp } from "./x509/_timestamp_client.ts";
export { toVerificationError, VerificationError } from "./x509/_verification_error.ts";
export { attribute, signDetached, SIGNING_CERTIFICATE_V2 } from "./x509/_cms_signer.ts";
export { octetString, sequence } from "./asn1/_der_writer.ts";
export { readX509 } from "./x509/_certificate_fields.ts";
