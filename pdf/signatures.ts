import type { Certificate } from "../crypto/mod.ts";
import type { FontChoice, FontFamily } from "./fonts/font.ts";
import type { OpenPdfOptions } from "./opened.ts";
import type { Box } from "./page.ts";

/** Where a signature shows, in points from the top left of the page as it is shown. */
export interface SignatureBox extends Box {
  /** The page's number, from 1. */
  page: number;
}

/** Options of {@linkcode signPdf}. */
export interface SignPdfOptions extends OpenPdfOptions {
  /** Why it is signed. */
  reason?: string;
  /** Where it is signed. */
  location?: string;
  /** When it is signed. Default: now. */
  date?: Date;
  /** Shows the signer, date, reason and location on a page. Default: nothing is shown. */
  box?: SignatureBox;
  /** The name of an unsigned signature field to sign, in place of `box`. Default: a new field. */
  field?: string;
  /**
   * Makes it a certification, which must be the file's first signature, and sets what may change
   * afterwards. Each level includes the one before. Default: an approval signature.
   */
  certify?: "no-changes" | "form-filling" | "annotations";
  /** The HTTP or HTTPS URL of an RFC 3161 time stamp authority. Default: no time stamp. */
  timestampUrl?: string | URL;
  /**
   * Signs even if an earlier signature forbids that, which invalidates it.
   *
   * @default {false}
   */
  invalidateSignatures?: boolean;
  /**
   * For the box or the field. Default: Helvetica, or the system's fonts for other scripts and for PDF/A and
   * PDF/UA files, which must embed theirs.
   */
  font?: FontChoice | FontFamily;
}

/** Options of {@linkcode verifyPdf}. */
export interface VerifyPdfOptions extends OpenPdfOptions {
  /** The certificates of signers, of time stamp authorities, or of their issuers. Default: none. */
  trust?: readonly Certificate[];
  /**
   * The time of verification. Certificates must be valid then, or at an earlier time that a trusted
   * time stamp proves. A signature's own date proves nothing. Default: now.
   */
  at?: Date;
}

/** An RFC 3161 time stamp that covers a signature. */
export interface PdfTimestamp {
  /** The time that it asserts, unless the token is malformed. */
  readonly date: Date | undefined;
  /** The certificate of the time stamp authority, unless the token is malformed. */
  readonly authority: Certificate | undefined;
  /** Whether it is intact and chains to `trust`. The signer's chain is then validated at `date`. */
  readonly trusted: boolean;
  /** Why it is not trusted. */
  readonly problem: string | undefined;
}

/** The result of {@linkcode verifyPdf} for one signature. */
export interface PdfSignature {
  /** Whether it is intact and trusted, with no forbidden later change. This is the field to test. */
  readonly valid: boolean;
  /** The fully qualified name of its field. */
  readonly field: string;
  /** Its certificate, unless the signature is too damaged to tell. Anyone can make one of any name. */
  readonly signer: Certificate | undefined;
  /** The date that the signer gave. */
  readonly date: Date | undefined;
  /** The reason that the signer gave. */
  readonly reason: string | undefined;
  /** The location that the signer gave. */
  readonly location: string | undefined;
  /** Its own time stamp or a later document time stamp, with a trusted one preferred. */
  readonly timestamp: PdfTimestamp | undefined;
  /** Whether it forbids any change but validation data, time stamps and metadata. */
  readonly forbidsChanges: boolean;
  /** Whether the signer's key is proven to have signed the file's first part as it is now. */
  readonly intact: boolean;
  /** Whether that part is all of the file. */
  readonly coversWholeFile: boolean;
  /** What later revisions do. It is `"forbidden"` too if the signed revision cannot be found. */
  readonly laterChanges: "none" | "permitted" | "forbidden";
  /** Whether it is intact, and its certificate has a valid chain to one of `trust`. */
  readonly trusted: boolean;
  /** Why it is not valid. Without `trust`, the lack of trust is not reported. */
  readonly problem: string | undefined;
  /** The kind of `problem`. `"unsupported"` means that an algorithm could not be checked. */
  readonly problemCode:
    | "altered"
    | "malformed"
    | "unsupported"
    | "forbidden-change"
    | "untrusted"
    | undefined;
}
